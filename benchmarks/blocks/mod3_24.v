// The remainder by three.
module rules(input [23:0] n, input [1:0] y_r, output ok);
  wire [24:0] t = n + 25'd3 - y_r;
  assign ok = y_r < 3 && t % 2'd3 == 0;
endmodule
module reference(input [23:0] n, output [1:0] y_r);
  function [1:0] sum(input [1:0] p, q); reg [2:0] s; begin s = p + q; sum = s[1:0] + s[2]; end endfunction
  function [1:0] of8(input [7:0] p); of8 = sum(sum(p[1:0], p[3:2]), sum(p[5:4], p[7:6])); endfunction
  wire [1:0] s = sum(sum(of8(n[7:0]), of8(n[15:8])), of8(n[23:16]));
  assign y_r = &s ? 2'd0 : s;
endmodule
