"""Beam elements as one dense matrix, for checks against closed forms."""

import numpy as np


def assemble(beams, terms):
    blocks = beams.blocks(terms)
    numbers = beams.numbers(blocks.shape[-1] // 4)
    whole = np.zeros((numbers.max() + 1,) * 2)
    np.add.at(whole, (numbers[:, :, None], numbers[:, None, :]), blocks)
    return whole
