// Trailing-zero count; 24 for zero.
module rules(input [23:0] a, input [4:0] y_n, output ok);
  wire [24:0] t = {1'b1, a};
  assign ok = y_n <= 24 && ((t >> y_n) & 25'd1) != 0 && (t & ~({25{1'b1}} << y_n)) == 0;
endmodule
module reference(input [23:0] a, output [4:0] y_n);
  wire [31:0] t = {8'hff, a};
  genvar l, i;
  generate for (l = 0; l <= 5; l = l + 1) begin : L
    wire [(32>>l)-1:0] v; wire [5*(32>>l)-1:0] c;
    for (i = 0; i < (32>>l); i = i + 1) begin : N
      if (l == 0) begin assign v[i] = t[i]; assign c[5*i+:5] = 0; end
      else begin
        assign v[i] = L[l-1].v[2*i+1] | L[l-1].v[2*i];
        assign c[5*i+:5] = L[l-1].v[2*i] ? L[l-1].c[10*i+:5] : L[l-1].c[5*(2*i+1)+:5] | (5'd1 << (l-1));
      end
    end
  end endgenerate
  assign y_n = L[5].c;
endmodule
