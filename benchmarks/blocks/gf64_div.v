// Division in GF(2^6). A zero divisor cannot be met. Reference: a table of inverses, then a product.
module rules(input [5:0] n, d, input [5:0] y_q, output ok);
  reg [5:0] p; integer i;
  always @* begin
    p = 0;
    for (i = 5; i >= 0; i = i - 1) p = (p << 1) ^ ({6{p[5]}} & 6'h03) ^ ({6{y_q[i]}} & d);
  end
  assign ok = d != 0 && p == n;
endmodule
module reference(input [5:0] n, d, output reg [5:0] y_q);
  reg [5:0] up, down, e; integer i;
  always @* begin
    up = 1; down = 1; e = 0;
    for (i = 0; i < 63; i = i + 1) begin
      e = e | ({6{d == up}} & down);
      up = (up << 1) ^ ({6{up[5]}} & 6'h03); down = (down >> 1) ^ ({6{down[0]}} & 6'h21);
    end
    y_q = 0;
    for (i = 5; i >= 0; i = i - 1) y_q = (y_q << 1) ^ ({6{y_q[5]}} & 6'h03) ^ ({6{e[i]}} & n);
  end
endmodule
