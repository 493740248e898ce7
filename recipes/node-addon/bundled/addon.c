#include <node_api.h>

static napi_value add(napi_env env, napi_callback_info call) {
  size_t count = 2;
  napi_value arguments[2], sum;
  double left, right;
  napi_get_cb_info(env, call, &count, arguments, NULL, NULL);
  if (napi_get_value_double(env, arguments[0], &left) || napi_get_value_double(env, arguments[1], &right)) {
    napi_throw_type_error(env, NULL, "add takes two numbers");
    return NULL;
  }
  napi_create_double(env, left + right, &sum);
  return sum;
}

NAPI_MODULE_INIT() {
  napi_value function;
  napi_create_function(env, "add", NAPI_AUTO_LENGTH, add, NULL, &function);
  napi_set_named_property(env, exports, "add", function);
  return exports;
}
