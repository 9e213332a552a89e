# Oshinubi and others, Table 3 and Figure 3. Their R0 leaves out the return from treatment, so their
# figures come out at sigma 0. Nothing is solved.
title: Elasticities of R0
model: oshinubi2023
set: {sigma: 0}
time: {end: 0}
