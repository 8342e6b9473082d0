// Round robin, as an index: the first request after the last one granted.
module rules(input [31:0] req, input [4:0] last, input [4:0] y_idx, input y_any, output ok);
  wire [4:0] start = last + 5'd1, distance = y_idx - start;
  wire [31:0] turned = {req, req} >> start;
  assign ok = y_any ? req[y_idx] && (turned & ~({32{1'b1}} << distance)) == 0 : req == 0;
endmodule
module reference(input [31:0] req, input [4:0] last, output reg [4:0] y_idx, output y_any);
  wire [31:0] later = req & (32'hfffffffe << last), r = |later ? later : req; integer i;
  always @* begin y_idx = 31; for (i = 30; i >= 0; i = i - 1) if (r[i]) y_idx = i; end
  assign y_any = |req;
endmodule
