import random

import numpy as np

kept = np.random.default_rng(5)


def estimate(y, x):
    return np.random.normal() + random.random() + np.random.default_rng().normal() + kept.normal()
