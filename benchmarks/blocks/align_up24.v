// The next multiple of a power of two.
module rules(input [23:0] a, input [2:0] k, input [24:0] y_a, output ok);
  wire [24:0] gap = y_a - a;
  assign ok = y_a >= a && (gap >> k) == 0 && ((y_a >> k) << k) == y_a;
endmodule
module reference(input [23:0] a, input [2:0] k, output [24:0] y_a);
  wire [24:0] m = ~({25{1'b1}} << k);
  assign y_a = (a + m) & ~m;
endmodule
