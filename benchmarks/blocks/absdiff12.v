// The distance between two numbers.
module rules(input [11:0] a, b, input [11:0] y_d, output ok);
  wire [12:0] p = a + y_d, q = b + y_d;
  assign ok = p == b || q == a;
endmodule
module reference(input [11:0] a, b, output [11:0] y_d);
  wire [12:0] t = a - b;
  assign y_d = t[12] ? -t[11:0] : t[11:0];
endmodule
