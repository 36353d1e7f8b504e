"""What the benchmark and the conformance run ask of Gmsh, VTK and OpenBLAS: peers.py TASK ARGUMENTS. Each task prints JSON."""
import json
import statistics
import sys
import time


def timed(run, rounds=3):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(rounds):
        start = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def start_gmsh():
    import gmsh
    gmsh.initialize()
    gmsh.option.setNumber('General.Terminal', 0)
    return gmsh


def gmsh_read(path):
    gmsh = start_gmsh()
    seconds, _ = timed(lambda: gmsh.open(path), 1)
    return {'seconds': seconds, 'cells': len(gmsh.model.mesh.getElements(3)[1][0])}


def gmsh_to_binary(source, target):
    gmsh = start_gmsh()
    gmsh.open(source)
    gmsh.option.setNumber('Mesh.Binary', 1)
    gmsh.write(target)
    return {}


def gmsh_evaluate(path, points):
    """Positions and Jacobians, which Gmsh gives together, at the same points of every tetrahedron."""
    gmsh = start_gmsh()
    gmsh.open(path)
    mesh = gmsh.model.mesh
    local = [u for i, u in enumerate(json.loads(points)) if i % 4]
    seconds, (_, _, positions) = timed(lambda: mesh.getJacobians(mesh.getElementTypes(3)[0], local))
    return {'seconds': seconds, 'first': list(positions[:300])}


def mesh_unit_cell(gmsh, shape, side):
    """The unit square or cube in cells of one shape; with pyramids, tetrahedra fill the inside."""
    occ, mesh = gmsh.model.occ, gmsh.model.mesh
    flat = shape in ('triangle', 'quad')
    if flat or shape == 'prism':
        square = occ.addRectangle(0, 0, 0, 1, 1)
        if not flat:
            occ.extrude([(2, square)], 0, 0, 1, [side], recombine=True)
    else:
        occ.addBox(0, 0, 0, 1, 1, 1)
    occ.synchronize()
    for option in ('Mesh.MeshSizeMin', 'Mesh.MeshSizeMax'):
        gmsh.option.setNumber(option, 1 / side)
    if shape in ('quad', 'hex', 'pyramid'):
        for _, tag in gmsh.model.getEntities(1):
            mesh.setTransfiniteCurve(tag, side + 1)
        for _, tag in gmsh.model.getEntities(2):
            mesh.setTransfiniteSurface(tag)
            mesh.setRecombine(2, tag)
    if shape == 'hex':
        mesh.setTransfiniteVolume(1)
    dimension = 2 if flat else 3
    gmsh.model.addPhysicalGroup(dimension, [1])
    mesh.generate(dimension)
    return dimension


def pyramid_jacobians(mesh, kind, count, n=16):
    """The least and greatest on a lattice. Gmsh's bounds for a pyramid can miss its own Jacobians by half their range."""
    heights = [min(k / n, 1 - 1e-4) for k in range(n + 1)]
    across = [2 * i / n - 1 for i in range(n + 1)]
    points = [c for w in heights for u in across for v in across for c in (u * (1 - w), v * (1 - w), w)]
    values = mesh.getJacobians(kind, points)[1].reshape(count, -1)
    return values.min(axis=1), values.max(axis=1)


def gmsh_tangle(folder, cases, rounds):
    """For each case, a bent mesh with a share of its nodes shaken, and Gmsh's bounds on each cell's Jacobian."""
    import math
    import random
    gmsh = start_gmsh()
    gmsh.option.setNumber('Mesh.Binary', 1)
    # On prisms above order 2, Gmsh logs that it lacks a table which the Jacobians do not need.
    gmsh.option.setNumber('General.AbortOnError', 0)
    mesh = gmsh.model.mesh
    results = []
    for shape, order, side, share in json.loads(cases):
        gmsh.clear()
        dimension = mesh_unit_cell(gmsh, shape, side)
        mesh.setOrder(order)
        draw = random.Random(order)
        tags, xyz, _ = mesh.getNodes()
        for i, tag in enumerate(tags):
            point = list(xyz[3 * i:3 * i + 3])
            shake = draw.random() / (side * order) if draw.random() < share else 0
            moved = [x + 0.1 * math.sin(3 * point[(axis + 1) % dimension]) + shake * draw.uniform(-1, 1)
                     for axis, x in enumerate(point[:dimension])]
            mesh.setNode(tag, moved + point[dimension:], [])
        path = f'{folder}/{shape}-{order}.msh'
        gmsh.write(path)
        kind = mesh.getElementType({'quad': 'Quadrangle', 'hex': 'Hexahedron'}.get(shape, shape.title()), order)
        cells = [int(tag) for tag in mesh.getElementsByType(kind)[0]]
        if shape == 'pyramid':
            seconds, (least, greatest) = timed(lambda: pyramid_jacobians(mesh, kind, len(cells)), 1)
        else:
            seconds, least = timed(lambda: mesh.getElementQualities(cells, 'minDetJac'), int(rounds))
            greatest = mesh.getElementQualities(cells, 'maxDetJac')
        results.append({'path': path, 'seconds': seconds, 'cells': cells, 'least': list(least), 'greatest': list(greatest)})
    return results


def openblas_name(numpy):
    """The OpenBLAS that NumPy runs on, if it does: any other BLAS might be a weaker peer."""
    import os
    import re
    loaded = open('/proc/self/maps').read() if os.path.exists('/proc/self/maps') else str(vars(numpy.__config__))
    found = re.search(r'[\w.+-]*openblas[\w.+-]*(?![\w.+/-])', loaded)
    return found and found.group()


def blas_grid(*numbers):
    """Triangles of three components on one grid, as products of matrices on one thread: the least seconds."""
    import math
    import os
    os.environ['OPENBLAS_NUM_THREADS'] = '1'
    import numpy
    library = openblas_name(numpy)
    if not library:
        return {}
    patches, grid, degree, rounds = map(int, numbers)

    def exponents(total):
        return [(total - row, row - k, k) for row in range(total + 1) for k in range(row + 1)]

    r, s, t = numpy.array(exponents(grid)).T / grid
    by_coefficient = numpy.array([math.comb(degree, i) * math.comb(j + k, k) * r ** i * s ** j * t ** k
                                  for i, j, k in exponents(degree)])
    by_point = by_coefficient.T.copy()
    size, points = by_coefficient.shape
    interleaved = numpy.zeros((size, 3, points, 3))
    for axis in range(3):
        interleaved[:, axis, :, axis] = by_coefficient
    coefficients = numpy.random.default_rng(degree).uniform(-1, 1, (patches, size, 3))
    values = numpy.empty((patches, points, 3))

    def each_patch():
        numpy.matmul(by_point, coefficients, out=values)

    def one_product():
        numpy.matmul(coefficients.reshape(patches, 3 * size), interleaved.reshape(3 * size, 3 * points),
                     out=values.reshape(patches, 3 * points))

    def each_component():
        """As many patches at a time as keep a product in the cache."""
        run = math.ceil(16000 / points)
        for part in (slice(first, first + run) for first in range(0, patches, run)):
            for axis in range(3):
                values[part, :, axis] = coefficients[part, :, axis].copy() @ by_coefficient

    seconds = []
    for way in [each_patch, one_product, each_component] * rounds:
        values[-1] = numpy.nan
        seconds.append(timed(way, 1)[0])
        assert numpy.allclose(values[-1], numpy.einsum('cp,ca->pa', by_coefficient, coefficients[-1]))
    return {'library': library, 'seconds': min(seconds)}


def read_vtk(path):
    import vtk
    reader = vtk.vtkPLYReader() if path.endswith('.ply') else vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def vtk_summary(path):
    data = read_vtk(path)
    arrays = data.GetPointData()
    return {'cells': data.GetNumberOfCells(), 'last': data.GetPoint(data.GetNumberOfPoints() - 1),
            'arrays': [arrays.GetArrayName(i) for i in range(arrays.GetNumberOfArrays())]}


def vtk_evaluate(path, field):
    """Each cell's position and field at the parameters (0.2, 0.3, 0.1), as far as it has them."""
    import vtk
    grid = read_vtk(path)
    values = grid.GetPointData().GetArray(field)
    results = []
    for number in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(number)
        position, shares = [0, 0, 0], [0] * cell.GetNumberOfPoints()
        local = ([0.2, 0.3, 0.1][:cell.GetCellDimension()] + [0, 0])[:3]
        cell.EvaluateLocation(vtk.reference(0), local, position, shares)
        results += position + [sum(share * values.GetComponent(cell.GetPointId(i), 0) for i, share in enumerate(shares))]
    return results


def vtk_contour(path, field, value, halvings, step):
    """An isosurface after halving edges up to this many times, in every `step`th of the cells that it may cross."""
    import vtk
    from vtk.util import numpy_support
    whole = read_vtk(path)
    nodes = numpy_support.vtk_to_numpy(whole.GetCells().GetConnectivityArray()).reshape(whole.GetNumberOfCells(), -1)
    values = numpy_support.vtk_to_numpy(whole.GetPointData().GetArray(field))[nodes] - float(value)
    picker = vtk.vtkExtractCells()
    picker.SetInputData(whole)
    for cell in (values.min(axis=1) * values.max(axis=1) <= 0).nonzero()[0][::int(step)]:
        picker.AddCellRange(cell, cell)
    picker.Update()
    grid = picker.GetOutput()
    grid.GetPointData().SetActiveScalars(field)

    def contour():
        surface = vtk.vtkContourFilter()
        surface.SetInputData(grid)
        if int(halvings) > 0:
            cutter = vtk.vtkTessellatorFilter()
            cutter.SetInputData(grid)
            cutter.SetMaximumNumberOfSubdivisions(int(halvings))
            cutter.SetChordError(1e-3)
            cutter.SetFieldCriterion(0, 1e-6)
            cutter.MergePointsOff()
            surface.SetInputConnection(cutter.GetOutputPort())
        surface.SetInputArrayToProcess(0, 0, 0, 0, field)
        surface.SetValue(0, float(value))
        surface.Update()
        return surface.GetOutput()

    seconds, surface = timed(contour, 1)
    points = numpy_support.vtk_to_numpy(surface.GetPoints().GetData())
    triangles = numpy_support.vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    centres = points[triangles].mean(axis=1).ravel().tolist()
    return {'seconds': seconds * int(step), 'triangles': len(triangles) * int(step), 'centres': centres}


def vtk_probe(path, points_path):
    """Takes the file's Bézier cells as Lagrange cells with shared nodes, which VTK probes fastest, and gives the time of
    the faster of its two searches. The field `position` shows how far from each query VTK landed."""
    import numpy
    import vtk
    from vtk.util import numpy_support
    xyz = numpy.load(points_path)
    queries = vtk.vtkPolyData()
    queries.SetPoints(vtk.vtkPoints())
    queries.GetPoints().SetData(numpy_support.numpy_to_vtk(xyz))
    given = read_vtk(path)
    lagrange = {vtk.VTK_BEZIER_TETRAHEDRON: vtk.VTK_LAGRANGE_TETRAHEDRON, vtk.VTK_BEZIER_HEXAHEDRON: vtk.VTK_LAGRANGE_HEXAHEDRON}
    given.SetCells(lagrange[given.GetCellType(0)], given.GetCells())
    welder = vtk.vtkStaticCleanUnstructuredGrid()
    welder.SetInputData(given)
    welder.SetTolerance(1e-9)
    welder.Update()

    def time_with(by_cells):
        # A grid keeps its search structure, so each round has a new one.
        grids = [vtk.vtkUnstructuredGrid() for _ in range(3)]
        for grid in grids:
            grid.DeepCopy(welder.GetOutput())

        def probe():
            probe_filter = vtk.vtkProbeFilter()
            probe_filter.SetInputData(queries)
            probe_filter.SetSourceData(grids.pop())
            # By default it loses many points between the flat pieces of curved cells, and is slower for it.
            probe_filter.ComputeToleranceOff()
            probe_filter.SetTolerance(1e-2)
            if by_cells:
                set_locator = getattr(probe_filter, 'SetCellLocator', None) or probe_filter.SetCellLocatorPrototype
                set_locator(vtk.vtkStaticCellLocator())
            probe_filter.Update()
            return probe_filter.GetOutput().GetPointData()

        return timed(probe)

    seconds, data = min(map(time_with, [False, True]), key=lambda outcome: outcome[0])
    found = numpy_support.vtk_to_numpy(data.GetArray('vtkValidPointMask')) > 0
    misses = numpy_support.vtk_to_numpy(data.GetArray('position'))[found] - xyz[found]
    return {'seconds': seconds, 'found': int(found.sum()), 'error': float(abs(misses).max())}


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
