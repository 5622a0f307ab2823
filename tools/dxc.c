// dxc.exe DXCOMPILER_DLL FILE...
// Has DXC, the shader compiler of Direct3D 12, compile each HLSL file as wgpu would. It prints a line for each.
// MinGW has no header for DXC, so its methods are called by their places in the interfaces of dxcapi.h.
#include <stdio.h>
#include <windows.h>

#define CALL(result, object, place, ...) ((result(*)())(*(void ***)(object))[place])(object, ##__VA_ARGS__)
enum { COMPILE = 3, GET_STATUS = 3, GET_ERROR_BUFFER = 5, GET_BUFFER_POINTER = 3 };

static const GUID COMPILER = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID COMPILER_3 = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID RESULT = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};

int main(int count, char **words) {
    HRESULT (*create)(const GUID *, const GUID *, void **) = (void *)GetProcAddress(LoadLibraryA(words[1]), "DxcCreateInstance");
    void *compiler, *result, *errors;
    if (!create || FAILED(create(&COMPILER, &COMPILER_3, &compiler))) return puts("DXC could not be loaded"), 1;
    const wchar_t *options[] = {L"-E", L"main", L"-T", L"cs_6_0", L"-HV", L"2018", L"-no-warnings", L"-Ges"};
    static char text[1 << 24];
    for (int at = 2; at < count; at++) {
        FILE *file = fopen(words[at], "rb");
        if (!file) return perror(words[at]), 1;
        struct { char *text; size_t size; UINT encoding; } source = {text, fread(text, 1, sizeof text, file), CP_UTF8};
        fclose(file);
        HRESULT status = CALL(HRESULT, compiler, COMPILE, &source, options, ARRAYSIZE(options), NULL, &RESULT, &result);
        if (FAILED(status) || FAILED(CALL(HRESULT, result, GET_STATUS, &status))) return puts("DXC failed"), 1;
        printf("%s %s\n", FAILED(status) ? "refused" : "accepted", words[at]);
        if (FAILED(status) && SUCCEEDED(CALL(HRESULT, result, GET_ERROR_BUFFER, &errors)))
            puts(CALL(char *, errors, GET_BUFFER_POINTER));
    }
}
