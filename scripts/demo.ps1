# Runs the plate from laminar flow into turbulence, and names its report. Arguments go to `updraft run`.
. (Join-Path $PSScriptRoot 'setup.ps1')
Invoke-Program cargo (@('build') + $build)

$folder = Join-Path $project 'results/demo'
for ($number = 2; Test-Path $folder; $number++) {
    $folder = Join-Path $project "results/demo-$number"
}
Invoke-Program $updraft (@('run', 'rig', '--out', $folder) + @(Join-Commas $args))
Write-Host "Open $(Join-Path $folder 'report.html') in a browser."
