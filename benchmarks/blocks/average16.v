// The mean, rounded either way.
module rules(input [15:0] a, b, input [15:0] y_m, output ok);
  wire [17:0] s = a + b, t = 2 * y_m;
  assign ok = t <= s + 18'd1 && s <= t + 18'd1;
endmodule
module reference(input [15:0] a, b, output [15:0] y_m);
  wire [16:0] s = a + b;
  assign y_m = s[16:1];
endmodule
