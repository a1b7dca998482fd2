// A `dxc.exe` around `dxcompiler.dll`, for the tests: see scripts/dxc. It takes DXC's own options.
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

// MinGW has no dxcapi.h. These are the leading methods of its interfaces.
namespace dxc {

struct Buffer {
  const void* data;
  SIZE_T size;
  UINT encoding;
};

struct Blob : IUnknown {
  virtual void* STDMETHODCALLTYPE data() = 0;
  virtual SIZE_T STDMETHODCALLTYPE size() = 0;
};

struct Result : IUnknown {
  virtual HRESULT STDMETHODCALLTYPE status(HRESULT*) = 0;
  virtual HRESULT STDMETHODCALLTYPE output(Blob**) = 0;
  virtual HRESULT STDMETHODCALLTYPE errors(Blob**) = 0;
};

struct Compiler : IUnknown {
  virtual HRESULT STDMETHODCALLTYPE compile(const Buffer*, const wchar_t**, UINT32, IUnknown*,
                                            REFIID, Result**) = 0;
  virtual HRESULT STDMETHODCALLTYPE disassemble(const Buffer*, REFIID, Result**) = 0;
};

struct Utilities : IUnknown {
  virtual void blob_from_blob() = 0;
  virtual void blob_from_pinned() = 0;
  virtual void move_to_blob() = 0;
  virtual void blob() = 0;
  virtual HRESULT STDMETHODCALLTYPE load_file(const wchar_t*, UINT32*, Blob**) = 0;
  virtual void stream_from_blob() = 0;
  virtual HRESULT STDMETHODCALLTYPE include_handler(IUnknown**) = 0;
};

}  // namespace dxc

namespace {

template <class Interface>
Interface* create(HMODULE library, const wchar_t* kind, const wchar_t* face) {
  using Create = HRESULT(WINAPI*)(REFCLSID, REFIID, void**);
  const auto function = reinterpret_cast<Create>(
      reinterpret_cast<void*>(GetProcAddress(library, "DxcCreateInstance")));
  CLSID kind_id{};
  IID face_id{};
  void* made = nullptr;
  if (function != nullptr && SUCCEEDED(IIDFromString(kind, &kind_id)) &&
      SUCCEEDED(IIDFromString(face, &face_id))) {
    function(kind_id, face_id, &made);
  }
  return static_cast<Interface*>(made);
}

std::string_view bytes_of(dxc::Blob* blob) {
  if (blob == nullptr) return {};
  return {static_cast<const char*>(blob->data()), blob->size()};
}

void print(std::string_view text, FILE* stream) {
  text = text.substr(0, text.find('\0'));
  _setmode(_fileno(stream), _O_BINARY);
  std::fwrite(text.data(), 1, text.size(), stream);
}

int fail(const char* message) {
  std::fprintf(stderr, "dxc failed : %s\n", message);
  return 1;
}

struct Arguments {
  std::vector<std::wstring> all;
  std::wstring input;
  std::wstring output;
};

Arguments read_arguments(int count, wchar_t** given) {
  // The compiler takes a path that starts with a slash for an option, or for a relative one.
  const auto path = [](const std::wstring& text) {
    return text.starts_with(L'/') ? L"Z:" + text : text;
  };
  const std::wstring_view valued = L" -T -E -D -I -Fo -Fc -Fd -Fe -Fh -HV -denorm -encoding ";
  Arguments arguments;
  for (int i = 1; i < count; ++i) {
    const std::wstring word = given[i];
    if (valued.find(L' ' + word + L' ') != std::wstring_view::npos && i + 1 < count) {
      const std::wstring value = given[++i];
      if (word == L"-Fo") arguments.output = value;
      arguments.all.insert(arguments.all.end(), {word, path(value)});
    } else if (word.starts_with(L"-I")) {
      arguments.all.push_back(L"-I" + path(word.substr(2)));
    } else {
      arguments.all.push_back(path(word));
      if (!word.starts_with(L'-') && arguments.input.empty()) arguments.input = word;
    }
  }
  return arguments;
}

}  // namespace

int wmain(int count, wchar_t** given) {
  const Arguments arguments = read_arguments(count, given);
  if (arguments.input.empty()) return fail("Required input file argument is missing.");
  HMODULE library = LoadLibraryW(L"dxcompiler.dll");
  if (library == nullptr) return fail("dxcompiler.dll is missing.");
  auto* compiler = create<dxc::Compiler>(library, L"{73e22d93-e6ce-47f3-b5bf-f0664f39c1b0}",
                                         L"{228b4687-5a6a-4730-900c-9702b2203f54}");
  auto* utilities = create<dxc::Utilities>(library, L"{6245d6af-66e0-48fd-80b4-4d271796748c}",
                                           L"{4605c4cb-2019-492a-ada4-65f20bb7d67f}");
  if (compiler == nullptr || utilities == nullptr) return fail("dxcompiler.dll is too old.");
  dxc::Blob* source = nullptr;
  if (FAILED(utilities->load_file(arguments.input.c_str(), nullptr, &source))) {
    return fail("The system cannot find the file specified.");
  }
  IUnknown* includes = nullptr;
  utilities->include_handler(&includes);
  IID result_id{};
  IIDFromString(L"{58346cda-dde7-4497-9461-6f87af5e0659}", &result_id);

  std::vector<const wchar_t*> words;
  words.reserve(arguments.all.size());
  for (const std::wstring& word : arguments.all) words.push_back(word.c_str());
  const dxc::Buffer text{source->data(), source->size(), 0};
  dxc::Result* result = nullptr;
  if (FAILED(compiler->compile(&text, words.data(), static_cast<UINT32>(words.size()), includes,
                               result_id, &result))) {
    return fail("The compiler gave no result.");
  }
  dxc::Blob* errors = nullptr;
  result->errors(&errors);
  print(bytes_of(errors), stderr);
  HRESULT status = S_OK;
  result->status(&status);
  if (FAILED(status)) return 1;

  dxc::Blob* object = nullptr;
  result->output(&object);
  const std::string_view bytes = bytes_of(object);
  if (arguments.output.empty()) {
    const dxc::Buffer container{bytes.data(), bytes.size(), 0};
    if (FAILED(compiler->disassemble(&container, result_id, &result))) return fail("No listing.");
    result->output(&object);
    print(bytes_of(object), stdout);
    return 0;
  }
  FILE* file = _wfopen(arguments.output.c_str(), L"wb");
  if (file == nullptr) return fail("The output file cannot be written.");
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  return std::fclose(file) == 0 && written ? 0 : fail("The output file cannot be written.");
}
