// A cyclic (31,26) code: the data, and the place of the flipped bit, which is 31 if there is none.
module rules(input [30:0] w, input [25:0] y_d, input [4:0] y_at, output ok);
  reg [4:0] r; integer i;
  always @* begin r = 0; for (i = 25; i >= 0; i = i - 1) r = (r << 1) ^ ({5{r[4] ^ y_d[i]}} & 5'h05); end
  wire [30:0] flipped = {y_d, r} ^ (31'd1 << y_at);
  assign ok = flipped == w;
endmodule
module reference(input [30:0] w, output reg [25:0] y_d, output reg [4:0] y_at);
  reg [4:0] s, column; integer i;
  always @* begin
    s = 0; column = 1;
    for (i = 0; i < 31; i = i + 1) begin
      s = s ^ ({5{w[i]}} & column);
      column = (column << 1) ^ ({5{column[4]}} & 5'h05);
    end
    y_at = {5{s == 0}};
    for (i = 0; i < 31; i = i + 1) begin
      y_at = y_at | ({5{s == column}} & i);
      if (i >= 5) y_d[i-5] = w[i] ^ (s == column);
      column = (column << 1) ^ ({5{column[4]}} & 5'h05);
    end
  end
endmodule
