// Undo the MixColumns layer of AES on one column.
module rules(input [31:0] m, input [31:0] y_c, output reg ok);
  function [7:0] twice(input [7:0] v); twice = (v << 1) ^ ({8{v[7]}} & 8'h1b); endfunction
  wire [63:0] c = {y_c, y_c}; integer i;
  always @* begin
    ok = 1;
    for (i = 0; i < 32; i = i + 8)
      if (m[i+:8] != (twice(c[i+:8]) ^ twice(c[i+8+:8]) ^ c[i+8+:8] ^ c[i+16+:8] ^ c[i+24+:8])) ok = 0;
  end
endmodule
module reference(input [31:0] m, output reg [31:0] y_c);
  function [7:0] twice(input [7:0] v); twice = (v << 1) ^ ({8{v[7]}} & 8'h1b); endfunction
  wire [15:0] u = {twice(twice(m[15:8] ^ m[31:24])), twice(twice(m[7:0] ^ m[23:16]))};
  wire [63:0] c = {2{m ^ {u, u}}}; integer i;
  always @* for (i = 0; i < 32; i = i + 8)
    y_c[i+:8] = twice(c[i+:8] ^ c[i+8+:8]) ^ c[i+8+:8] ^ (c[i+16+:8] ^ c[i+24+:8]);
endmodule
