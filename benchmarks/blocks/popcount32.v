// Counting down by each set bit ends at zero.
module rules(input [31:0] a, input [5:0] y_n, output reg ok);
  integer i; reg [5:0] n;
  always @* begin n = y_n; for (i = 0; i < 32; i = i + 1) if (a[i]) n = n - 6'd1; ok = n == 0; end
endmodule
module reference(input [31:0] a, output [5:0] y_n);
  integer i; reg [5:0] n;
  always @* begin n = 0; for (i = 0; i < 32; i = i + 1) n = n + a[i]; end
  assign y_n = n;
endmodule
