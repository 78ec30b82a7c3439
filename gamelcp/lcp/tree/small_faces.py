"""Drive the kernel that lists the vertices of faces whose numbers are small.

A face is the part of a polyhedron on which some variables are zero. In a game with a few distinct
payoffs, most leaves of the tree search are faces with a handful of vertices. The kernel lists one
about twenty times sooner than Python does, and many of them share vertices, which are built once.

For example, take x1 + x2 <= 2, with its slack held at zero. That face is given by the mask 0b100,
and has the vertices (2, 0) and (0, 2).
"""

import numpy as np

from gamelcp.budget import Budget
from gamelcp.kernels import double_description as kernel
from gamelcp.kernels.compiler import run
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# Cutting a cone of this many rays takes about a thousandth of a second.
_MOST_RAYS = 400
# A call takes about as long as this many of Python's operations on small integers.
_WORK_OF_A_CALL = 100


class SmallFaces:
    """This lists the faces of one polyhedron, and remembers them."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self._polyhedron = polyhedron
        self._suits_kernel = (
            polyhedron.size <= kernel.MOST_VARIABLES
            and 1 << max(polyhedron.column_bits) <= kernel.LARGEST_ENTRY
        )
        if self._suits_kernel:
            self._table = np.ascontiguousarray(polyhedron.table, np.int64)
            rays = np.empty((_MOST_RAYS, polyhedron.size + 1), np.int64)
            self._cone = kernel.Cone(rays, np.empty(_MOST_RAYS, np.int64))
        self._by_zeros: dict[int, list[Vertex] | None] = {}
        self._by_support: dict[int, Vertex] = {}

    def vertices(self, zeros: int, budget: Budget) -> list[Vertex] | None:
        """Return the vertices and rays of a face, or None if the kernel cannot hold them."""
        if self._suits_kernel and zeros not in self._by_zeros:
            budget.check()
            count = run(kernel.list_rays, budget, self._table, zeros, self._cone)
            budget.work += _WORK_OF_A_CALL if count != kernel.TOO_LARGE else _MOST_RAYS**2 // 10
            self._by_zeros[zeros] = None if count == kernel.TOO_LARGE else self._listed(count)
        return self._by_zeros.get(zeros)

    def _listed(self, count: int) -> list[Vertex]:
        width, size = self._polyhedron.width, self._polyhedron.size
        vertices = []
        for ray, support in enumerate(self._cone.supports[:count].tolist()):
            if support not in self._by_support:
                entries = self._cone.rays[ray].tolist()
                # The kernel's support also has a bit for the scale.
                variables = support & ~(1 << size)
                self._by_support[support] = Vertex(tuple(entries[:width]), entries[-1], variables)
            vertices.append(self._by_support[support])
        return vertices
