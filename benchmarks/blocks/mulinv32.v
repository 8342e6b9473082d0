// Undo a step of a linear congruential generator.
module rules(input [31:0] h, input [31:0] y_x, output ok);
  wire [31:0] p = y_x * 32'd1664525 + 32'd1013904223;
  assign ok = p == h;
endmodule
module reference(input [31:0] h, output [31:0] y_x);
  assign y_x = (h - 32'd1013904223) * 32'd4276115653;
endmodule
