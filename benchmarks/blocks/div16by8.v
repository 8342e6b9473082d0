// A double word by a word, where the quotient fits.
module rules(input [15:0] n, input [7:0] d, input [7:0] y_q, y_r, output ok);
  wire [15:0] t = y_q * d + y_r;
  assign ok = t == n && y_r < d;
endmodule
module reference(input [15:0] n, input [7:0] d, output [7:0] y_q, y_r);
  integer i; reg [8:0] r; reg [9:0] t; reg [7:0] q;
  always @* begin
    r = n[15:8];
    for (i = 7; i >= 0; i = i - 1) begin r = {r[7:0], n[i]}; t = r - d; q[i] = !t[9]; if (q[i]) r = t; end
  end
  assign y_q = q, y_r = r;
endmodule
