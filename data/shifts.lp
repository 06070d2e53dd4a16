\ Four nurses for a night. The rows cover and payroll cannot both hold.
Minimize
 wages: 3 n1 + 4 n2 + 5 n3 + 6 n4
Subject To
 apart: n1 + n2 <= 1
 cover: n1 + n2 + n3 + n4 >= 3
 payroll: n1 + n2 + n3 + n4 <= 2
Binary
 n1 n2 n3 n4
End
