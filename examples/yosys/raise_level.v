// Rules with a hole: no level is higher than 7.
module raise_level (input [2:0] level, output [2:0] higher);
  assign higher = $anyseq;
  always @* assert (higher > level);
endmodule
