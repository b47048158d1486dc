/* Prints the messages of the rt60 element for a file.
 *
 *   cc messages.c -o messages $(pkg-config --cflags --libs gstreamer-1.0)
 *   ./messages talk.flac
 */
#include <gst/gst.h>
#include <stdio.h>

static void print_estimate(const GstStructure* message) {
  gboolean final = FALSE;
  double rt60 = 0;
  gst_structure_get_boolean(message, "final", &final);
  printf("%s: ", final ? "final" : "so far");
  /* Without an estimate the field is left out, and the status says why. */
  if (gst_structure_get_double(message, "rt60", &rt60)) {
    printf("%.2f s\n", rt60);
  } else {
    printf("%s\n", gst_structure_get_string(message, "status"));
  }
}

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  if (argc != 2) {
    fprintf(stderr, "Usage: messages FILE\n");
    return 2;
  }
  GError* error = NULL;
  GstElement* pipeline = gst_parse_launch("filesrc name=file ! decodebin ! audioconvert ! rt60 ! fakesink", &error);
  if (error != NULL) {
    fprintf(stderr, "%s\n", error->message);
    return 1;
  }
  /* As a property, since a name inside the description could be read as part of it. */
  gst_child_proxy_set(GST_CHILD_PROXY(pipeline), "file::location", argv[1], NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  GstBus* bus = gst_element_get_bus(pipeline);
  GstMessageType type = GST_MESSAGE_ELEMENT;
  while (type == GST_MESSAGE_ELEMENT) {
    GstMessage* message =
        gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_ELEMENT | GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    type = GST_MESSAGE_TYPE(message);
    if (gst_message_has_name(message, "rt60")) {
      print_estimate(gst_message_get_structure(message));
    } else if (type == GST_MESSAGE_ERROR) {
      gst_message_parse_error(message, &error, NULL);
      fprintf(stderr, "%s\n", error->message);
      g_error_free(error);
    }
    gst_message_unref(message);
  }

  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(bus);
  gst_object_unref(pipeline);
  return type == GST_MESSAGE_EOS ? 0 : 1;
}
