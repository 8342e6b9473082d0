// The square root, rounded down.
module rules(input [31:0] n, input [15:0] y_s, output ok);
  wire [31:0] p = y_s * y_s;
  assign ok = p <= n && n - p <= 2 * y_s;
endmodule
module reference(input [31:0] n, output [15:0] y_s);
  integer i; reg [18:0] r; reg [19:0] t; reg [15:0] s;
  always @* begin
    r = 0; s = 0;
    for (i = 0; i < 16; i = i + 1) begin
      r = {r, n[31-2*i -: 2]}; t = {1'b0, r} - {s, 2'b01};
      if (!t[19]) r = t;
      r = r & ~({19{1'b1}} << (i + 2)); s = {s, !t[19]};
    end
  end
  assign y_s = s;
endmodule
