// At least two values are no larger, and two no smaller.
module rules(input [9:0] a, b, c, input [9:0] y_m, output ok);
  wire [1:0] below = (a <= y_m) + (b <= y_m) + (c <= y_m), above = (a >= y_m) + (b >= y_m) + (c >= y_m);
  assign ok = below >= 2 && above >= 2;
endmodule
module reference(input [9:0] a, b, c, output [9:0] y_m);
  wire p = a < b, q = b < c, r = a < c;
  assign y_m = p == q ? b : p == r ? c : a;
endmodule
