// The index of the highest request, with a flag that says whether there is one.
module rules(input [47:0] req, input [5:0] y_idx, input y_any, output ok);
  assign ok = y_any == (req != 0) && (!y_any || req >> y_idx == 1);
endmodule
module reference(input [47:0] req, output [5:0] y_idx, output y_any);
  wire [63:0] t = req;
  genvar l, i;
  generate for (l = 0; l <= 6; l = l + 1) begin : L
    wire [(64>>l)-1:0] v; wire [6*(64>>l)-1:0] c;
    for (i = 0; i < (64>>l); i = i + 1) begin : N
      if (l == 0) begin assign v[i] = t[i]; assign c[6*i+:6] = 0; end
      else begin
        assign v[i] = L[l-1].v[2*i+1] | L[l-1].v[2*i];
        assign c[6*i+:6] = L[l-1].v[2*i+1] ? L[l-1].c[6*(2*i+1)+:6] | (6'd1 << (l-1)) : L[l-1].c[12*i+:6];
      end
    end
  end endgenerate
  assign y_idx = L[6].c, y_any = L[6].v;
endmodule
