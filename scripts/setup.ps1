# Installs what Updraft needs on Windows and this machine lacks, and says what it installs.
# Dot-sourced by the other scripts. Direct3D 12 comes with Windows, and has a software driver for machines without a GPU.
$ErrorActionPreference = 'Stop'
$project = Split-Path $PSScriptRoot
$target = if ($env:CARGO_TARGET_DIR) { $env:CARGO_TARGET_DIR } else { Join-Path $project 'target' }
$updraft = Join-Path $target 'release/updraft'
# Windows has no HDF5 of its own, and only a slow shader compiler, so both are built in.
$build = '--release', '--locked', '--features', 'static-hdf5,static-dxc', '--manifest-path', (Join-Path $project 'Cargo.toml')

function Test-Program([string] $name) {
    [bool](Get-Command $name -ErrorAction SilentlyContinue)
}

# PowerShell takes an argument with commas, such as domain.cells=[64,72,24], for a list.
function Join-Commas([object[]] $arguments) {
    foreach ($argument in $arguments) { "$(@($argument) -join ',')" }
}

# PowerShell goes on after a program fails, unless it is told not to.
function Invoke-Program([string] $program, [string[]] $arguments) {
    & $program @arguments
    if ($LASTEXITCODE -ne 0) { throw "$program ended with status $LASTEXITCODE." }
}

if (-not (Test-Program cargo)) {
    throw 'Updraft is built with Rust 1.89 or newer. Install it from https://rustup.rs, with the C++ tools that it offers, and run this again.'
}
if (-not (Test-Program cmake)) {
    if (-not (Test-Program winget)) { throw 'Please install CMake 3.26 or newer, and run this again.' }
    Write-Host 'Installing CMake, which builds HDF5: winget install Kitware.CMake'
    Invoke-Program winget @('install', '--exact', '--id', 'Kitware.CMake')
    $env:Path += ';' + [Environment]::GetEnvironmentVariable('Path', 'Machine') + ';' + [Environment]::GetEnvironmentVariable('Path', 'User')
}
