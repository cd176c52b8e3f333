"""The formulas that the paper prints and uses throughout. They are compared with what is derived."""

from sympy import Piecewise, log

from .model import K, epsilon, g, gamma, l, mu
from .relations import Eq

beta = gamma * (1 - (1 - epsilon) * mu) / (1 - gamma * (1 - epsilon) * mu)
feasibility = Eq(mu, 1 - beta**K)
cooperation = (1 - epsilon) * (1 - mu) / (1 - (1 - epsilon) * mu) * mu > g
defection = mu < 1 / (gamma * (1 - epsilon)) * l / (1 + l)

tolerance = log(1 - mu) / log(beta)
d_below_one = 1 + log(1 - mu) * (1 - mu) * beta.diff(mu) / (beta * log(beta))
d_at_one = 1 + (1 - epsilon) * log(1 - mu) * (1 - mu) / (1 - (1 - epsilon) * mu)
d = Piecewise((d_below_one, gamma < 1), (d_at_one, True))
