// The part of verb-nurbs that the benchmark calls; the package has no types.
declare module 'verb-nurbs' {
  const verb: {
    geom: {
      NurbsSurface: {
        byKnotsControlPointsWeights(
          p: number,
          q: number,
          u: number[],
          v: number[],
          points: number[][][],
        ): { asNurbs(): unknown };
      };
    };
    eval: { Eval: { rationalSurfacePoint(surface: unknown, u: number, v: number): number[] } };
  };
  export default verb;
}
