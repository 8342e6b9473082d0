// q*d + r == n and r < d.
module rules(input [15:0] n, d, input [15:0] y_q, y_r, output ok);
  wire [31:0] t = y_q * d + y_r;
  assign ok = t == n && y_r < d;
endmodule
module reference(input [15:0] n, d, output [15:0] y_q, y_r);
  function [31:0] divide(input [15:0] n, d);   // restoring: the remainder, then the quotient
    integer i; reg [15:0] r, m; reg [16:0] t;
    begin
      r = 0;
      for (i = 0; i < 16; i = i + 1) begin
        m = ~({16{1'b1}} << (i + 1));
        r = {r, n[15-i]} & m;
        t = {1'b0, r} - (d & m);
        divide[15-i] = !t[16] && (d & ~m) == 0;
        if (divide[15-i]) r = t & m;
      end
      divide[31:16] = r;
    end
  endfunction
  assign {y_r, y_q} = divide(n, d);
endmodule
