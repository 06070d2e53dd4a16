\ Pick two of five painters for the early shift and one of three booths, within a budget.
\ Painters who work well together lower the cost.
Minimize
 cost: 4 p1 + 3 p2 + 5 p3 + 2 p4 + 4 p5 + 6 north + 4 south + 5 east
   + [ - 8 p1 * p3 - 2 p2 * p5 + 6 p2 * p4 - 4 p3 * east ] / 2
Subject To
 painters: p1 + p2 + p3 + p4 + p5 = 2
 booth: north + south + east = 1
 budget: 3 p1 + 2 p2 + 4 p3 + p4 + 2 p5 + 2 north + south + 3 east <= 9
Binary
 p1 p2 p3 p4 p5 north south east
End
