// All that makes a design hard to scan: two clocks, both edges, gated and divided clocks, an inner reset, and a bus.
module top (input clk, clk2, rst_n, en, a, b, output y, z, w);
  reg [2:0] count;
  reg [1:0] other, gated, slow;
  reg late, half, open, kill, cleared;
  wire gclk = clk & open;
  wire inner_n = rst_n & ~kill;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {count, half, kill} <= 0;
    else {count, half, kill} <= {count + {2'b0, a}, ~half, a & b & en};
  always @(posedge clk2) other <= {other[0] ^ count[2], b};
  always @(negedge clk) late <= count[1] ^ b;
  always @* if (!clk) open <= en;
  always @(posedge gclk) gated <= {gated[0] | a, count[0]};
  always @(posedge half) slow <= {slow[0], a ^ b};
  always @(posedge clk or negedge inner_n)
    if (!inner_n) cleared <= 0;
    else cleared <= b | cleared;
  wire bus;
  TBUFX1 first (.A(gated[1]), .EN(count[0]), .Y(bus));
  TBUFX1 second (.A(slow[1]), .EN(other[0] & ~count[0]), .Y(bus));
  assign y = bus, z = other[1] ^ late, w = cleared;
endmodule
