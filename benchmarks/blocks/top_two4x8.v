// Where the two greatest of four values are.
module rules(input [31:0] a, input [1:0] y_i, y_j, output reg ok);
  integer k;
  always @* begin
    ok = y_i != y_j && a[8*y_i+:8] >= a[8*y_j+:8];
    for (k = 0; k < 4; k = k + 1) if (k != y_i && a[8*k+:8] > a[8*y_j+:8]) ok = 0;
  end
endmodule
module reference(input [31:0] a, output [1:0] y_i, y_j);
  function [19:0] cs(input [9:0] p, q); cs = p[7:0] > q[7:0] ? {p, q} : {q, p}; endfunction
  wire [19:0] s = cs({2'd0, a[7:0]}, {2'd1, a[15:8]}), t = cs({2'd2, a[23:16]}, {2'd3, a[31:24]}), h = cs(s[19:10], t[19:10]);
  wire [19:0] n = cs(h[9:0], h[19] ? t[9:0] : s[9:0]);
  assign y_i = h[19:18], y_j = n[19:18];
endmodule
