// A round-robin arbiter, given by its rules alone. `aigsynth` makes the logic for `grant`.
module round_robin (input clk, input [3:0] request, output [3:0] grant);
  (* anyseq *) wire [3:0] choice;
  assign grant = choice;

  // One bit for each client, set for those after the last one served.
  reg [3:0] waiting = 0;
  always @(posedge clk) if (grant != 0) waiting <= ~(grant | (grant - 4'd1));

  wire [3:0] due = request & waiting;
  wire [3:0] eligible = due != 0 ? due : request;

  always @* begin
    assert ((grant & ~eligible) == 0);
    assert ((grant == 0) == (request == 0));
    assert ((eligible & (grant - 4'd1)) == 0);
  end
endmodule
