"""The paper's Figure 1: mean Hamming distance at length 6 over GF(7).

Run `python figure1.py [FILE.svg]`; it needs matplotlib.
"""

import sys

import matplotlib.pyplot as plt

import rscover

dimensions = range(1, 6)
for method in ("bw", "gs", "nearest"):
    means = [rscover.Code(7, 6, k).exact_average(method=method).mean for k in dimensions]
    plt.plot(dimensions, [float(mean) for mean in means], "o-", label=method)
random = [rscover.bounds.hamming(7, 6, k).random_code for k in dimensions]
plt.plot(dimensions, random, "k--", label="random code")
plt.xlabel("Dimension k")
plt.ylabel("Mean distance")
plt.legend()
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "figure1.svg")
