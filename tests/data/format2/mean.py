import math
import time


def estimate(y, x, d, pause):
    time.sleep(pause)
    u = y - x[:, :, 0]
    se = u.std(ddof=1) / u.size ** 0.5
    return {"estimate": u.mean(), "se": se, "zero": math.erfc(abs(u.mean() / se) / 2 ** 0.5), "size": u.size}
