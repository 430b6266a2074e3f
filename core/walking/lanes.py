"""The sweep's one hot operation, as vector instructions.

Numba leaves much of so short a loop scalar, which makes the sweep several times slower. LLVM
lowers this vector to whatever the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 32


@intrinsic
def relax(_context: Any, best: Any, target: Any, source: Any, cost: Any, choice: Any) -> Any:
    """``best[target] = minimum(best[target], best[source] + cost[choice])``, on int32 rows of LANES."""
    if not best == cost == types.Array(types.int32, 2, "C"):
        return None
    signature = types.void(best, types.int64, types.int64, cost, types.int64)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), LANES)

        def row(table: Any, number: Any) -> Any:
            data = context.make_array(best)(context, builder, table).data
            start = builder.gep(data, [builder.mul(number, number.type(LANES))])
            return builder.bitcast(start, vector.as_pointer())

        table, to, origin, prices, way = arguments
        old = builder.load(row(table, to), align=4)
        new = builder.add(builder.load(row(table, origin), align=4), builder.load(row(prices, way), align=4))
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), row(table, to), align=4)
        return context.get_dummy_value()

    return signature, generate
