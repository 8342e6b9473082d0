// Undo a dense mixing layer: the XOR of three rotations. Its inverse is its 31st power.
module rules(input [31:0] h, input [31:0] y_x, output ok);
  assign ok = h == ({y_x[1:0], y_x[31:2]} ^ {y_x[12:0], y_x[31:13]} ^ {y_x[21:0], y_x[31:22]});
endmodule
module reference(input [31:0] h, output reg [31:0] y_x);
  function [31:0] ror(input [31:0] v, input [4:0] n); ror = {v, v} >> n; endfunction
  integer i;
  always @* begin
    y_x = h;
    for (i = 0; i < 5; i = i + 1) y_x = ror(y_x, 2 << i) ^ ror(y_x, 13 << i) ^ ror(y_x, 22 << i);
  end
endmodule
