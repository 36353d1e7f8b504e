"""What the benchmark and the conformance run ask of Gmsh and VTK: peers.py TASK ARGUMENTS. Each task prints JSON."""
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
    """The model's field `position` shows how far from each query VTK landed."""
    import numpy
    import vtk
    from vtk.util import numpy_support
    xyz = numpy.load(points_path)
    queries = vtk.vtkPolyData()
    queries.SetPoints(vtk.vtkPoints())
    queries.GetPoints().SetData(numpy_support.numpy_to_vtk(xyz))
    grid = read_vtk(path)

    def probe():
        probe_filter = vtk.vtkProbeFilter()
        probe_filter.SetInputData(queries)
        probe_filter.SetSourceData(grid)
        probe_filter.Update()
        return probe_filter.GetOutput().GetPointData()

    seconds, data = timed(probe)
    found = numpy_support.vtk_to_numpy(data.GetArray('vtkValidPointMask')) > 0
    misses = numpy_support.vtk_to_numpy(data.GetArray('position'))[found] - xyz[found]
    return {'seconds': seconds, 'found': int(found.sum()), 'error': float(abs(misses).max())}


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
