// Any valid entry of the greatest age.
module rules(input [47:0] age, input [7:0] valid, input [2:0] y_i, output reg ok);
  integer j;
  always @* begin
    ok = valid[y_i];
    for (j = 0; j < 8; j = j + 1) if (valid[j] && age[6*j+:6] > age[6*y_i+:6]) ok = 0;
  end
endmodule
module reference(input [47:0] age, input [7:0] valid, output [2:0] y_i);
  function [9:0] mx(input [9:0] p, q); mx = q[6:0] > p[6:0] ? q : p; endfunction
  wire [9:0] e [0:7]; genvar j;
  generate for (j = 0; j < 8; j = j + 1) assign e[j] = {j[2:0], valid[j], age[6*j+:6]}; endgenerate
  wire [9:0] r = mx(mx(mx(e[0], e[1]), mx(e[2], e[3])), mx(mx(e[4], e[5]), mx(e[6], e[7])));
  assign y_i = r[9:7];
endmodule
