// A token goes round eight registers, and a decoder compares all eight with each code.
module ring (input clk, rst_n, output [2:0] phase);
  reg [7:0] token;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) token <= 1;
    else token <= {token[6:0], token[7]};
  assign phase = {token == 1 || token == 16, token == 2 || token == 128, token == 8};
endmodule
