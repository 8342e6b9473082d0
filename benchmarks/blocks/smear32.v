// The smallest mask of low ones that covers a word.
module rules(input [31:0] a, input [31:0] y_m, output ok);
  assign ok = (y_m & (y_m + 32'd1)) == 0 && a <= y_m && (y_m == 0 || a > (y_m >> 1));
endmodule
module reference(input [31:0] a, output [31:0] y_m);
  genvar i;
  generate for (i = 0; i < 32; i = i + 1) assign y_m[i] = |a[31:i]; endgenerate
endmodule
