// The lowest two requests, each as a one-hot word, or zero.
module rules(input [15:0] req, input [15:0] y_a, y_b, output ok);
  function lowest(input [15:0] r, g);
    lowest = (g & (g - 16'd1)) == 0 && (g & ~r) == 0 && (r & (g - 16'd1)) == 0;
  endfunction
  assign ok = lowest(req, y_a) && lowest(req & ~y_a, y_b);
endmodule
module reference(input [15:0] req, output [15:0] y_a, y_b);
  wire [15:0] rest = req & (req - 16'd1);
  assign y_a = req & -req, y_b = rest & -rest;
endmodule
