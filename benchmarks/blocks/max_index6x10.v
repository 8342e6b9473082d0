// The greatest of six signed values, and where it first occurs.
module rules(input [59:0] a, input [9:0] y_v, input [2:0] y_i, output reg ok);
  integer j;
  always @* begin
    ok = y_i < 6;
    for (j = 0; j < 6; j = j + 1)
      if (j == y_i ? a[10*j+:10] != y_v : j < y_i ? $signed(a[10*j+:10]) >= $signed(y_v) : $signed(a[10*j+:10]) > $signed(y_v)) ok = 0;
  end
endmodule
module reference(input [59:0] a, output [9:0] y_v, output [2:0] y_i);
  function [12:0] mx(input [12:0] p, q); mx = $signed(q[9:0]) > $signed(p[9:0]) ? q : p; endfunction
  assign {y_i, y_v} = mx(mx(mx({3'd0, a[9:0]}, {3'd1, a[19:10]}), mx({3'd2, a[29:20]}, {3'd3, a[39:30]})), mx({3'd4, a[49:40]}, {3'd5, a[59:50]}));
endmodule
