// The state of a Fibonacci LFSR, 16 steps ago.
module rules(input [23:0] now, input [23:0] y_then, output ok);
  reg [23:0] s; integer i;
  always @* begin s = y_then; for (i = 0; i < 16; i = i + 1) s = {s[22:0], s[23] ^ s[22] ^ s[21] ^ s[16]}; end
  assign ok = s == now;
endmodule
module reference(input [23:0] now, output reg [23:0] y_then);
  integer i;
  always @* begin
    y_then = now;
    for (i = 0; i < 16; i = i + 1) y_then = {y_then[0] ^ y_then[23] ^ y_then[22] ^ y_then[17], y_then[23:1]};
  end
endmodule
