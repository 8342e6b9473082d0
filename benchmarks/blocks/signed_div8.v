// Division that rounds toward zero.
module rules(input signed [7:0] n, d, input signed [7:0] y_q, y_r, output ok);
  wire signed [16:0] t = y_q * d + y_r;
  wire [7:0] r = y_r < 0 ? -y_r : y_r, m = d < 0 ? -d : d;
  assign ok = t == n && r < m && (y_r == 0 || y_r[7] == n[7]);
endmodule
module reference(input signed [7:0] n, d, output signed [7:0] y_q, y_r);
  function [15:0] divide(input [7:0] n, d);   // restoring: the remainder, then the quotient
    integer i; reg [7:0] r, m; reg [8:0] t;
    begin
      r = 0;
      for (i = 0; i < 8; i = i + 1) begin
        m = ~({8{1'b1}} << (i + 1));
        r = {r, n[7-i]} & m;
        t = {1'b0, r} - (d & m);
        divide[7-i] = !t[8] && (d & ~m) == 0;
        if (divide[7-i]) r = t & m;
      end
      divide[15:8] = r;
    end
  endfunction
  wire [15:0] t = divide(n[7] ? -n : n, d[7] ? -d : d);
  assign y_q = n[7] ^ d[7] ? -t[7:0] : t[7:0], y_r = n[7] ? -t[15:8] : t[15:8];
endmodule
