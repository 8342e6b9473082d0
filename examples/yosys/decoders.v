// Small decoders with don't-cares, each stated in another way.

module thermometer (input [6:0] level, output reg [2:0] count);
  always @* case (level)
    0: count = 0;  1: count = 1;  3: count = 2;  7: count = 3;
    15: count = 4;  31: count = 5;  63: count = 6;  127: count = 7;
    default: count = 'bx;
  endcase
endmodule

module highest_request (input [7:0] request, output reg [2:0] index);
  integer k;
  always @* begin
    index = 'bx;
    for (k = 0; k < 8; k = k + 1) if (request[k]) index = k;
  end
endmodule

module two_of_five (input [4:0] code, output reg [3:0] digit);
  always @* case (code)
    3: digit = 1;  5: digit = 2;  6: digit = 3;  9: digit = 4;  10: digit = 5;
    12: digit = 6;  17: digit = 7;  18: digit = 8;  20: digit = 9;  24: digit = 0;
    default: digit = 'bx;
  endcase
endmodule

module days_in_month (input [3:0] month, input leap, output reg [4:0] days);
  always @* case (month)
    1, 3, 5, 7, 8, 10, 12: days = 31;
    4, 6, 9, 11: days = 30;
    2: days = leap ? 29 : 28;
    default: days = 'bx;
  endcase
endmodule

module excess_three (input [3:0] digit, output [3:0] code);
  assign code = digit < 10 ? digit + 4'd3 : 4'bx;
endmodule

// An index out of range gives 'x.
module one_of_five (input [2:0] index, input [4:0] lanes, output lane);
  assign lane = lanes[index];
endmodule
