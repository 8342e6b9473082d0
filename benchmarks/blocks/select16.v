// The place of the set bit that has k others below it.
module rules(input [15:0] a, input [3:0] k, input [3:0] y_at, output ok);
  reg [3:0] n; integer i;
  always @* begin n = 0; for (i = 0; i < 16; i = i + 1) n = n + (a[i] && i < y_at); end
  assign ok = a[y_at] && n == k;
endmodule
module reference(input [15:0] a, input [3:0] k, output [3:0] y_at);
  function [3:0] ones(input [7:0] v); ones = v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7]; endfunction
  wire [4:0] d3 = k - ones(a[7:0]);        wire [2:0] k2 = d3[4] ? k : d3;  wire [7:0] b = d3[4] ? a : a >> 8;
  wire [3:0] d2 = k2 - ones(b[3:0]);       wire [1:0] k1 = d2[3] ? k2 : d2; wire [3:0] c = d2[3] ? b : b >> 4;
  wire [2:0] d1 = k1 - ones(c[1:0]);       wire k0 = d1[2] ? k1 : d1;       wire e = d1[2] ? c[0] : c[2];
  assign y_at = {!d3[4], !d2[3], !d1[2], k0 || !e};
endmodule
