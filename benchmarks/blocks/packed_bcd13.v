// Four decimal digits in one port.
module rules(input [12:0] b, input [15:0] y_d, output reg ok);
  integer i; reg [14:0] v;
  always @* begin
    v = 0; ok = 1;
    for (i = 3; i >= 0; i = i - 1) begin v = v * 4'd10 + y_d[4*i+:4]; if (y_d[4*i+:4] > 9) ok = 0; end
    if (v != b) ok = 0;
  end
endmodule
module reference(input [12:0] b, output [15:0] y_d);
  integer i, j; reg [15:0] t;
  always @* begin
    t = 0;
    for (i = 12; i >= 0; i = i - 1) begin
      for (j = 0; j < 3; j = j + 1) if (i < 10 - 3 * j && t[4*j+:4] > 4) t[4*j+:4] = t[4*j+:4] + 4'd3;
      t = {t, b[i]};
    end
  end
  assign y_d = t;
endmodule
