// The 16 bits of data that take a CRC-16 from one state to another.
module rules(input [15:0] from, to, input [15:0] y_d, output ok);
  reg [15:0] c; integer i;
  always @* begin
    c = from;
    for (i = 15; i >= 0; i = i - 1) c = c[15] != y_d[i] ? (c << 1) ^ 16'h1021 : c << 1;
  end
  assign ok = ~|(c ^ to);
endmodule
module reference(input [15:0] from, to, output [15:0] y_d);
  reg [15:0] c; integer i;
  always @* begin
    c = to;
    for (i = 0; i < 16; i = i + 1) c = {c[0], c[15:1] ^ ({15{c[0]}} & 15'h0810)};
  end
  assign y_d = c ^ from;
endmodule
