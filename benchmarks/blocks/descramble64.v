// The data that a self-synchronizing scrambler, x^7 + x^6 + 1, turns into a given word.
module rules(input [6:0] state, input [63:0] line, input [63:0] y_d, output reg ok);
  reg [6:0] s; integer i;
  always @* begin
    ok = 1; s = state;
    for (i = 0; i < 64; i = i + 1) begin s = {s[5:0], y_d[i] ^ s[6] ^ s[5]}; ok = ok && s[0] == line[i]; end
  end
endmodule
module reference(input [6:0] state, input [63:0] line, output reg [63:0] y_d);
  reg [6:0] s; integer i;
  always @* begin
    s = state;
    for (i = 0; i < 64; i = i + 1) begin y_d[i] = line[i] ^ s[6] ^ s[5]; s = {s[5:0], line[i]}; end
  end
endmodule
