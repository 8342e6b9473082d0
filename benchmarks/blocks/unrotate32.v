// Undo a rotation to the left.
module rules(input [31:0] a, input [4:0] s, input [31:0] y_x, output ok);
  wire [63:0] t = {y_x, y_x} << s;
  assign ok = t[63:32] == a;
endmodule
module reference(input [31:0] a, input [4:0] s, output [31:0] y_x);
  integer i; reg [31:0] x;
  always @* begin x = a; for (i = 0; i < 5; i = i + 1) if (s[i]) x = {x, x} >> (1 << i); end
  assign y_x = x;
endmodule
