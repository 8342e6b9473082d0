// Take away as much of b as a allows.
module rules(input [19:0] a, b, input [19:0] y_d, output ok);
  wire [20:0] t = y_d + b;
  assign ok = t >= a && (t == a || y_d == 0);
endmodule
module reference(input [19:0] a, b, output [19:0] y_d);
  wire [20:0] t = a - b;
  assign y_d = t[20] ? 20'd0 : t[19:0];
endmodule
