// Hamming (71,64), by its checks: the codeword that differs from the word in one place at most.
module rules(input [71:1] w, input [71:1] y_c, output ok);
  reg [6:0] s; reg one, two; integer i;
  always @* begin
    s = 0; one = 0; two = 0;
    for (i = 1; i <= 71; i = i + 1) begin
      if (y_c[i]) s = s ^ i;
      if (y_c[i] != w[i]) begin two = two | one; one = 1; end
    end
  end
  assign ok = s == 0 && !two;
endmodule
module reference(input [71:1] w, output reg [71:1] y_c);
  reg [6:0] s; integer i;
  always @* begin
    s = 0;
    for (i = 1; i <= 71; i = i + 1) s = s ^ ({7{w[i]}} & i);
    for (i = 1; i <= 71; i = i + 1) y_c[i] = w[i] ^ (s == i);
  end
endmodule
