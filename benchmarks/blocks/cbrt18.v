// The cube root, rounded down.
module rules(input [17:0] n, input [5:0] y_r, output ok);
  wire [6:0] s = y_r + 7'd1; wire [18:0] lo = y_r * y_r * y_r, hi = s * s * s;
  assign ok = lo <= n && n < hi;
endmodule
module reference(input [17:0] n, output [5:0] y_r);
  integer i; reg [17:0] x; reg [5:0] y; reg [11:0] y2; reg [13:0] t;
  always @* begin
    x = n; y = 0; y2 = 0;
    for (i = 15; i >= 0; i = i - 3) begin
      y2 = y2 << 2; y = y << 1; t = 3 * (y2 + y) + 1;
      if ((x >> i) >= t) begin x = x - (t << i); y2 = y2 + {y, 1'b1}; y = y | 6'd1; end
    end
  end
  assign y_r = y;
endmodule
