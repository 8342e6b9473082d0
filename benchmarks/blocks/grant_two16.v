// Grant any two requests, or all of them if there are fewer.
module rules(input [15:0] req, input [15:0] y_gnt, output ok);
  function [4:0] ones(input [15:0] v); integer i;
    begin ones = 0; for (i = 0; i < 16; i = i + 1) ones = ones + v[i]; end
  endfunction
  assign ok = (y_gnt & ~req) == 0 && ones(y_gnt) == (ones(req) > 2 ? 2 : ones(req));
endmodule
module reference(input [15:0] req, output [15:0] y_gnt);
  wire [15:0] second_on = req & (req - 16'd1), third_on = second_on & (second_on - 16'd1);
  assign y_gnt = req & ~third_on;
endmodule
