// Any entry whose tag matches the key, or a miss.
module rules(input [47:0] tags, input [5:0] key, input [2:0] y_way, input y_hit, output reg ok);
  integer i;
  always @* begin
    ok = !y_hit || tags[6*y_way+:6] == key;
    for (i = 0; i < 8; i = i + 1) if (tags[6*i+:6] == key && !y_hit) ok = 0;
  end
endmodule
module reference(input [47:0] tags, input [5:0] key, output reg [2:0] y_way, output reg y_hit);
  integer i;
  always @* begin
    y_way = 0; y_hit = 0;
    for (i = 0; i < 8; i = i + 1) if (tags[6*i+:6] == key) begin y_way = i; y_hit = 1; end
  end
endmodule
