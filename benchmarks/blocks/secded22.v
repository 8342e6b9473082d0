// SEC-DED (22,16): correct one flipped bit, and flag two, when the data do not matter.
module rules(input [21:0] w, input [15:0] y_d, input y_single, y_double, output ok);
  reg [21:0] c; reg [4:0] p, n; integer i, k;
  always @* begin
    c = 0; p = 0; k = 0; n = 0;
    for (i = 1; i < 22; i = i + 1) if (i & (i - 1)) begin c[i] = y_d[k]; p = p ^ ({5{y_d[k]}} & i); k = k + 1; end
    for (i = 0; i < 5; i = i + 1) c[1 << i] = p[i];
    c[0] = ^c;
    for (i = 0; i < 22; i = i + 1) n = n + {c[i] ^ w[i]};
  end
  reg [4:0] s; integer j;
  always @* begin s = 0; for (j = 1; j < 22; j = j + 1) s = s ^ ({5{w[j]}} & j); end
  assign ok = s != 0 && !(^w) ? y_double && !y_single : !y_double && n == y_single;
endmodule
module reference(input [21:0] w, output reg [15:0] y_d, output y_single, y_double);
  reg [4:0] s; integer i, k;
  always @* begin
    s = 0; k = 0; y_d = 0;
    for (i = 1; i < 22; i = i + 1) s = s ^ ({5{w[i]}} & i);
    for (i = 1; i < 22; i = i + 1) if (i & (i - 1)) begin y_d[k] = w[i] ^ (s == i); k = k + 1; end
  end
  assign y_single = ^w, y_double = s != 0 && !y_single;
endmodule
