# Runs the Rust tests; with --quick, those of the cases, files, analysis and reports. scripts/test has Python and MPI too.
$quick = "$args" -in '--quick', '-quick'
if ($args.Count -gt 0 -and -not $quick) { throw "There is no option `"$args`". Give --quick, or nothing." }
. (Join-Path $PSScriptRoot 'setup.ps1')

if ($quick) {
    Invoke-Program cargo (@('test') + $build + '--lib -- --skip solver:: --skip run:: --skip selftest:: --skip theory::'.Split(' '))
    Invoke-Program cargo (@('test') + $build + '--test architecture'.Split(' '))
    Invoke-Program cargo (@('test') + $build + '--test integration -- summaries:: report:: theory:: formats::'.Split(' '))
} else {
    Invoke-Program cargo (@('test') + $build)
}
