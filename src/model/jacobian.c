#include "model/jacobian.h"

static bool append(Arena *arena, Jacobian *jacobian, JacobianEntry entry, NodeId node) {
    const size_t count = (size_t)jacobian->count;
    jacobian->entries = arena_extend(arena, jacobian->entries, count, sizeof entry);
    jacobian->nodes = arena_extend(arena, jacobian->nodes, count, sizeof node);
    if (!jacobian->entries || !jacobian->nodes) return false;
    jacobian->entries[count] = entry;
    jacobian->nodes[jacobian->count++] = node;
    return true;
}

bool jacobian_derive(const Model *model, const NodeId *roots, int count, Jacobian *jacobian) {
    *jacobian = (Jacobian){0};
    Graph *graph = model->graph;
    NodeId *column = ARENA_NEW(model->arena, NodeId, count);
    if (!column) return false;
    for (int i = 0; i < model->state_count + model->past_count && !graph->failed; i++) {
        const int past = i - model->state_count;
        const Past by = past < 0 ? (Past){i, -1} : model->pasts[past];
        const NodeId leaf = graph_leaf(graph, past < 0 ? OP_STATE : OP_PAST, past < 0 ? i : past);
        graph_derive(graph, roots, count, leaf, column);
        for (int row = 0; row < count; row++)
            if (column[row] != NODE_ZERO &&
                !append(model->arena, jacobian, (JacobianEntry){row, by.state, by.delay},
                        column[row]))
                return false;
    }
    return !graph->failed;
}
