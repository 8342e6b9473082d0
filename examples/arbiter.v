// Grant one of the requests, and grant whenever there is one. Which one wins is left open.
module arbiter (input [3:0] req, (* anyseq *) output [3:0] grant);
  always @* begin
    assert ((grant & ~req) == 0);
    assert ($onehot0(grant));
    assert (|grant == |req);
  end
endmodule
