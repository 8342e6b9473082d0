// At least three values are no larger, and three no smaller.
module rules(input [39:0] a, input [7:0] y_m, output reg ok);
  integer i; reg [2:0] below, above;
  always @* begin
    below = 0; above = 0;
    for (i = 0; i < 5; i = i + 1) begin below = below + (a[8*i+:8] <= y_m); above = above + (a[8*i+:8] >= y_m); end
    ok = below >= 3 && above >= 3;
  end
endmodule
module reference(input [39:0] a, output [7:0] y_m);
  function [15:0] cs(input [7:0] p, q); cs = p > q ? {p, q} : {q, p}; endfunction
  wire [15:0] s = cs(a[7:0], a[15:8]), t = cs(a[23:16], a[31:24]), l = cs(s[7:0], t[7:0]), h = cs(s[15:8], t[15:8]);
  wire [15:0] u = cs(l[15:8], h[7:0]), v = cs(u[15:8], a[39:32]), w = cs(u[7:0], v[7:0]);
  assign y_m = w[15:8];
endmodule
