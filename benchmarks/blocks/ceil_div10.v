// The fewest boxes of size d that hold n.
module rules(input [9:0] n, d, input [9:0] y_q, output ok);
  wire [20:0] t = y_q * d;
  assign ok = t >= n && t < n + d;
endmodule
module reference(input [9:0] n, d, output [9:0] y_q);
  function [19:0] divide(input [9:0] n, d);   // restoring: the remainder, then the quotient
    integer i; reg [9:0] r, m; reg [10:0] t;
    begin
      r = 0;
      for (i = 0; i < 10; i = i + 1) begin
        m = ~({10{1'b1}} << (i + 1));
        r = {r, n[9-i]} & m;
        t = {1'b0, r} - (d & m);
        divide[9-i] = !t[10] && (d & ~m) == 0;
        if (divide[9-i]) r = t & m;
      end
      divide[19:10] = r;
    end
  endfunction
  wire [19:0] t = divide(n, d);
  assign y_q = t[9:0] + (t[19:10] != 0);
endmodule
