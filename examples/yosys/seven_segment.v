// A decimal digit on a seven-segment display. Codes 10 to 15 never come, and 'x says so.
module seven_segment (input [3:0] digit, output reg [6:0] segments);
  always @* case (digit)
    0: segments = 7'b0111111;
    1: segments = 7'b0000110;
    2: segments = 7'b1011011;
    3: segments = 7'b1001111;
    4: segments = 7'b1100110;
    5: segments = 7'b1101101;
    6: segments = 7'b1111101;
    7: segments = 7'b0000111;
    8: segments = 7'b1111111;
    9: segments = 7'b1101111;
    default: segments = 'bx;
  endcase
endmodule
