// The product of two fractions of 255, to the nearest.
module rules(input [7:0] a, b, input [7:0] y_p, output ok);
  wire [17:0] p = a * b, t = y_p * 8'd255;
  assign ok = p <= t + 127 && t <= p + 127;
endmodule
module reference(input [7:0] a, b, output [7:0] y_p);
  wire [15:0] t = a * b + 16'd128, s = t + t[15:8];
  assign y_p = s[15:8];
endmodule
