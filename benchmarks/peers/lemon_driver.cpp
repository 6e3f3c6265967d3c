// LEMON's minimum-cost flow solvers behind one C function, for lemon.py.

#include <lemon/capacity_scaling.h>
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>
#include <limits>

namespace {

using Graph = lemon::SmartDigraph;
using Clock = std::chrono::steady_clock;

// In the order of METHODS and STATUSES in lemon.py.
enum Method { NETWORK_SIMPLEX, COST_SCALING, CAPACITY_SCALING };
enum Status { OPTIMAL, INFEASIBLE, UNBOUNDED };

struct Problem {
  const int64_t *cost, *capacity, *lower, *supply;
  int64_t *flow;
  double *seconds;
};

template <typename Solver>
Status run(const Graph &graph, const Problem &problem) {
  using Flow = typename Solver::Value;
  Graph::ArcMap<typename Solver::Cost> cost(graph);
  Graph::ArcMap<Flow> capacity(graph), lower(graph);
  Graph::NodeMap<Flow> supply(graph);
  for (Graph::ArcIt arc(graph); arc != lemon::INVALID; ++arc) {
    const int edge = graph.id(arc);
    const bool bounded = problem.capacity && problem.capacity[edge] != -1;
    cost[arc] = problem.cost[edge];
    capacity[arc] = bounded ? problem.capacity[edge] : std::numeric_limits<Flow>::max();
    lower[arc] = problem.lower ? problem.lower[edge] : 0;
  }
  for (Graph::NodeIt node(graph); node != lemon::INVALID; ++node)
    supply[node] = problem.supply[graph.id(node)];

  const auto start = Clock::now();
  Solver solver(graph);
  solver.costMap(cost).supplyMap(supply);
  if (problem.capacity) solver.upperMap(capacity);
  if (problem.lower) solver.lowerMap(lower);
  const auto outcome = solver.run();
  *problem.seconds = std::chrono::duration<double>(Clock::now() - start).count();

  if (outcome == Solver::INFEASIBLE) return INFEASIBLE;
  if (outcome == Solver::UNBOUNDED) return UNBOUNDED;
  for (Graph::ArcIt arc(graph); arc != lemon::INVALID; ++arc)
    problem.flow[graph.id(arc)] = solver.flow(arc);
  return OPTIMAL;
}

template <typename Flow, typename Cost>
Status run_method(int method, const Graph &graph, const Problem &problem) {
  if (method == NETWORK_SIMPLEX)
    return run<lemon::NetworkSimplex<Graph, Flow, Cost>>(graph, problem);
  if (method == COST_SCALING) return run<lemon::CostScaling<Graph, Flow, Cost>>(graph, problem);
  return run<lemon::CapacityScaling<Graph, Flow, Cost>>(graph, problem);
}

}  // namespace

// `capacity` and `lower` may be null, and a capacity of -1 is unbounded.
extern "C" int solve(int method, int flow_bits, int cost_bits, int nodes, int edges,
                     const int64_t *tail, const int64_t *head, const int64_t *cost,
                     const int64_t *capacity, const int64_t *lower, const int64_t *supply,
                     int64_t *flow, double *seconds) {
  Graph graph;
  graph.reserveNode(nodes);
  graph.reserveArc(edges);
  for (int node = 0; node < nodes; ++node) graph.addNode();
  for (int edge = 0; edge < edges; ++edge)
    graph.addArc(graph.nodeFromId(tail[edge]), graph.nodeFromId(head[edge]));

  const Problem problem{cost, capacity, lower, supply, flow, seconds};
  if (flow_bits == 64) return run_method<int64_t, int64_t>(method, graph, problem);
  if (cost_bits == 64) return run_method<int32_t, int64_t>(method, graph, problem);
  return run_method<int32_t, int32_t>(method, graph, problem);
}
